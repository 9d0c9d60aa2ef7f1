$schema: 'http://json-schema.org/draft-07/schema#'
type: object
properties:
  id: {type: string}
  days: {$ref: '#/definitions/days'}
definitions:
  days: {type: integer, maximum: 28}
  unused: {enum: [a, b]}
