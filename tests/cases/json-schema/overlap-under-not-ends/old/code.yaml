$schema: https://json-schema.org/draft/2020-12/schema
type: string
not:
  oneOf:
    - {maxLength: 5}
    - enum: [free]
