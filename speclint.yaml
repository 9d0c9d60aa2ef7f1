# The rule pages and the fuzz seeds break the rules on purpose.
exclude: [rules, src]
