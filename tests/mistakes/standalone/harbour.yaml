$schema: http://json-schema.org/draft-04/schema#
id: https://example.com/ferry/harbour
definitions:
  code: {id: '#code', type: string}
  depth: {minimum: 0, exclusiveMinimum: true}
  #! error[invalid-structure] must be `true` or `false`
  width: {minimum: 0, exclusiveMinimum: 0}
  #! warning[no-effect] write an `enum` of one value
  sea: {const: North}
