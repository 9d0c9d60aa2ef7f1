$schema: https://json-schema.org/draft/2020-12/schema
oneOf:
  - $ref: '#/$defs/Film'
discriminator:
  propertyName: kind
  mapping: {book: '#/$defs/Book'}
$defs:
  Book:
    properties:
      kind: {const: book}
  Film:
    required: [minutes]
    properties:
      kind: {const: book}
      minutes: {type: integer}
