"""Text as LaTeX that compiles whatever script the text is written in."""

import re
import unicodedata

from pylatexenc.latexencode import RULE_DICT, UnicodeToLatexConversionRule, UnicodeToLatexEncoder

# pylatexenc knows many more characters, but a quarter of its commands need further packages.
AS_COMMANDS = re.compile("[\x00-\xffΆ-ΏΑ-ώϑϕϵ⁰-ₜ‐–—‘’“”…−∂∑√∞∫≈≠≤≥←→]+")
PLAIN = re.compile(r"[A-Za-z0-9 .,()]*")
CYRILLIC = re.compile("[\u0400-\u04ff]+")
IN_CYRILLIC = (
    r"\providecommand\incyrillic"
    r"{\ifcsname T@T2A\endcsname\fontencoding{T2A}\selectfont\fi}"
)
PREAMBLE = r"""% pdflatex sets Latin and Greek letters, and Cyrillic if its fonts are installed.
% For Arabic, Hebrew or Chinese, use lualatex.
\documentclass{article}
\usepackage{amssymb,booktabs,iftex}
\tracinglostchars=3
\newif\ifunicodefonts
\ifpdftex
  \IfFileExists{t2aenc.def}{\usepackage[T2A,T1]{fontenc}}{\usepackage[T1]{fontenc}}
\fi
\ifluatex\IfFileExists{luaotfload.sty}{\unicodefontstrue}{\usepackage[T1]{fontenc}}\fi
\ifunicodefonts
  \usepackage{fontspec}
  \usepackage[english,bidi=basic]{babel}
  \newcommand\fontfor[2]{\IfFontExistsTF{#2}{%
    \babelprovide[onchar=ids fonts]{#1}\babelfont[#1]{rm}{#2}}{}}
  \fontfor{russian}{DejaVu Serif}
  \fontfor{arabic}{DejaVu Sans} \fontfor{hebrew}{DejaVu Sans}
  \fontfor{chinese}{WenQuanYi Micro Hei} \fontfor{chinese}{FandolSong-Regular.otf}
\fi
"""


def _raised_or_lowered() -> dict[int, str]:
    """pylatexenc before 2.11 lacks these, and conda-forge has no later one."""
    found = {}
    for code in range(ord("⁰"), ord("ₜ") + 1):
        plain = unicodedata.normalize("NFKC", chr(code)).replace("−", "-")
        if plain.isascii():
            found[code] = rf"\ensuremath{{{'^' if code < ord('₀') else '_'}{plain}}}"
    return found


_encode = UnicodeToLatexEncoder(
    conversion_rules=[UnicodeToLatexConversionRule(RULE_DICT, _raised_or_lowered()), "defaults"],
    unknown_char_warning=False,
    replacement_latex_protection="braces-all",
).unicode_to_latex


def escaped(text: str) -> str:
    r"""Markup and symbols become commands. Other scripts stay as they are written.

    >>> print(escaped("β₁"))
    {\ensuremath{\beta}}{\ensuremath{_1}}
    """
    if PLAIN.fullmatch(text):
        return text
    text = AS_COMMANDS.sub(lambda run: _encode(run[0]), unicodedata.normalize("NFC", text))
    return CYRILLIC.sub(r"{\\incyrillic \g<0>}", text)


def stand_ins(source: str) -> str:
    """Have pdflatex print the code of a character that the document cannot set, and go on."""
    lines = [IN_CYRILLIC] * bool(CYRILLIC.search(source)) + [
        rf"\expandafter\providecommand\csname u8:\detokenize{{{one}}}\endcsname"
        rf"{{[U+{ord(one):04X}]}}"
        for one in sorted(set(source))
        if not one.isascii()
    ]
    return "".join(f"{line}\n" for line in lines)


def document(names: list[str]) -> str:
    """A document that sets the named tables."""
    in_order = sorted(names, key=lambda name: re.sub(r"\d+", lambda n: n[0].zfill(6), name))
    inputs = "".join(f"\\input{{{name}{'.tex' * ('.' in name)}}}\\clearpage\n" for name in in_order)
    return f"{PREAMBLE}\\begin{{document}}\n{inputs}\\end{{document}}\n"
