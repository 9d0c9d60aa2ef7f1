$schema: 'http://json-schema.org/draft-07/schema#'
type: object
required: [id]
properties:
  id: {type: string}
  days: {$ref: '#/definitions/days'}
  note: {type: string}
definitions:
  days: {type: integer, maximum: 14}
  unused: {enum: [a]}
