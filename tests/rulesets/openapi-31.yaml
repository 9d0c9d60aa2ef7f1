openapi: 3.1.0
info: {title: t, version: '1'}
webhooks:
  w:
    servers:
      - url: https://ferry.example
    post:
      servers:
        - url: https://ferry.example
      callbacks:
        c: {}
      parameters:
        - {name: a, in: query, schema: {type: string}, example: 1}
      responses: {}
components:
  pathItems:
    P: {}
  schemas:
    A:
      type: [array, 'null']
      examples: [1, []]
    B:
      type: [string, 'null']
      enum: [a, null, 1]
    C: {type: array, prefixItems: [{type: string}], example: [1]}
    D: {type: number, exclusiveMinimum: 1, example: 1}
    E: {const: 1, example: 2}
    F: {type: string, nullable: true, example: null}
    G: {$ref: '#/components/schemas/F', description: x}
