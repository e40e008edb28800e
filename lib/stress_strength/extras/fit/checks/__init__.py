"""Whether the values are what a fit takes them for: exact, independent, and all real."""
