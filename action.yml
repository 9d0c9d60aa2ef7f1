name: speclint
description: Lint XML Schema, WSDL and OpenAPI specs, and show what a change breaks
branding:
  icon: check-circle
  color: blue

inputs:
  paths:
    description: Files or folders to check, one on each line
    default: .
  base:
    description: A branch, tag, commit or path to compare with; found from the event when empty
    default: ''
  profile:
    description: oma, 3gpp, camara or generic; detected for each file when empty
    default: ''
  ruleset:
    description: Rulesets in Spectral's format, one on each line
    default: ''
  fail-on:
    description: The lowest severity that fails the step (error, warning or never)
    default: error
  new-only:
    description: Hide the lint findings that the base has too, except in SARIF (true or false)
    default: 'false'
  sarif-file:
    description: Also write a SARIF report to this path
    default: ''
  html-file:
    description: Also write an HTML report to this path
    default: ''
  binary:
    description: A ready speclint to run; when empty, that of the Action's release, or else one built from its source
    default: ''

outputs:
  errors:
    description: The number of errors
    value: ${{ steps.check.outputs.errors }}
  warnings:
    description: The number of warnings
    value: ${{ steps.check.outputs.warnings }}
  notes:
    description: The number of notes
    value: ${{ steps.check.outputs.notes }}
  breaking:
    description: Whether a reported change is breaking (true or false), even if the new version allows it
    value: ${{ steps.check.outputs.breaking }}

runs:
  using: composite
  steps:
    - id: download
      name: Download speclint
      if: inputs.binary == ''
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/action/download.sh"
      env:
        ACTION_REPOSITORY: ${{ github.action_repository }}
        ACTION_REF: ${{ github.action_ref }}

    - id: build
      name: Identify the source of speclint
      if: inputs.binary == '' && steps.download.outputs.binary == ''
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/action/build.sh" identify

    - id: cache
      if: steps.build.outputs.key != ''
      uses: actions/cache/restore@v5
      with:
        key: ${{ steps.build.outputs.key }}
        path: ${{ steps.build.outputs.folder }}

    - name: Build speclint
      if: steps.build.outputs.key != '' && steps.cache.outputs.cache-hit != 'true'
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/action/build.sh" install

    # Saved now, because actions/cache saves nothing when findings fail the job.
    - if: steps.build.outputs.key != '' && steps.cache.outputs.cache-hit != 'true'
      uses: actions/cache/save@v5
      with:
        key: ${{ steps.build.outputs.key }}
        path: ${{ steps.build.outputs.folder }}

    - id: check
      name: Check the specs
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/action/check.sh"
      env:
        INPUT_PATHS: ${{ inputs.paths }}
        INPUT_BASE: ${{ inputs.base }}
        INPUT_PROFILE: ${{ inputs.profile }}
        INPUT_RULESET: ${{ inputs.ruleset }}
        INPUT_FAIL_ON: ${{ inputs.fail-on }}
        INPUT_NEW_ONLY: ${{ inputs.new-only }}
        INPUT_SARIF_FILE: ${{ inputs.sarif-file }}
        INPUT_HTML_FILE: ${{ inputs.html-file }}
        INPUT_BINARY: ${{ inputs.binary || steps.download.outputs.binary || steps.build.outputs.binary }}
        EVENT_PULL_REQUEST_HEAD: ${{ github.event.pull_request.head.sha }}
        EVENT_BEFORE: ${{ github.event.merge_group.base_sha || github.event.before }}
        EVENT_DEFAULT_BRANCH: ${{ github.event.repository.default_branch }}
