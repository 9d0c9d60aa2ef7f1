Book:
  allOf:
    - $ref: 'loans.yaml#/components/schemas/Request'
    - {properties: {isbn: {type: string}}, required: [isbn]}
