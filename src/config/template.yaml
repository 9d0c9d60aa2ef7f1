# Every key is optional. `speclint rules` lists the rule ids.

# Detected per document unless it is set: oma, 3gpp, camara or generic.
# profile: oma

exclude: []

# Each rule is error, warning, note or off. Some have options.
rules:
#  description-missing: off
#  example-host: {severity: error, allow: [sandbox.example]}

# House rules, in Spectral's format.
# rulesets: [.spectral.yaml]

# overrides:
#   - files: [legacy/**]
#     rules: {wildcard-missing: off}

# Files or folders that stand for URLs in imports and references.
# schema-locations:
#   https://example.com/schemas/: vendor/schemas/

# waivers:
#   - rule: member-removed
#     subject: Order/coupon
#     reason: never implemented by any server

# Written by `speclint check --write-baseline FILE`.
# baseline: speclint.baseline

# 3GPP Releases, oldest first.
# releases:
#   - {name: Rel-17, revision: Rel-17, state: frozen}
#   - {name: Rel-18, revision: Rel-18, state: open}
