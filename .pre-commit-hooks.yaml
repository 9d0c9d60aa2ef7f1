- id: speclint
  name: speclint
  description: Lint the staged specs and compare them with the last commit
  language: rust
  entry: speclint check --staged
  # pre-commit leaves deleted files out of its list, and a deletion can break an API.
  always_run: true
  pass_filenames: false
  stages: [pre-commit, pre-merge-commit, manual]
  minimum_pre_commit_version: 3.2.0

- id: speclint-system
  name: speclint
  description: The same with the speclint that is on PATH, so that nothing is built
  language: system
  entry: speclint check --staged
  always_run: true
  pass_filenames: false
  stages: [pre-commit, pre-merge-commit, manual]
  minimum_pre_commit_version: 3.2.0
