$schema: https://json-schema.org/draft/2020-12/schema
oneOf:
  - type: object
    required: [cash]
    properties:
      cash: {type: integer}
  - type: object
    required: [card]
    properties:
      card: {type: string}
