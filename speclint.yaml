# The rule pages, the fuzz seeds and the test cases break the rules on purpose.
exclude: [rules, src, tests]
