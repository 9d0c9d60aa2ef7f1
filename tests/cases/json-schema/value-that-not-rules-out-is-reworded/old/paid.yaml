$schema: https://json-schema.org/draft/2020-12/schema
type: boolean
oneOf:
  - const: true
  - allOf: [{enum: [false]}]
not: {const: false}
