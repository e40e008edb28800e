# Strengths in GPa of single carbon fibres, at gauge lengths of 10 mm and 20 mm.
# Bader and Priest (1982), Statistical aspects of fibre and bundle strength in hybrid composites,
# ICCM-IV, 1129-1136. The values come from secondary copies that agree with one another.
title: Is a 10 mm carbon fibre stronger than a 20 mm one?
file: carbon_fibre.csv   # relative to this file
strength: gauge_10mm
stress: gauge_20mm
family: weibull
shape: separate          # or common, or a known value
