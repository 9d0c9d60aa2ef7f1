$schema: https://json-schema.org/draft/2019-09/schema
$id: https://example.com/ferry/strict
$recursiveAnchor: true
$ref: loose
unevaluatedProperties: false
$defs:
  loose: {$id: loose, $recursiveAnchor: true, properties: {next: {$recursiveRef: '#'}}}
examples:
  - {next: {next: {}}}
  #! warning[example-invalid] no property `stray`
  - {next: {stray: 1}}
