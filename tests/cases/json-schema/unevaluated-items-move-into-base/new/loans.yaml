openapi: 3.1.0
info: {title: Loans}
paths:
  /loans:
    post:
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/Request'}
      responses:
        '200':
          description: Done
components:
  schemas:
    Request:
      allOf: [{$ref: '#/components/schemas/Row'}]
      prefixItems: [{type: string}, {type: integer}]
    Row:
      type: array
      prefixItems: [{type: string}]
      unevaluatedItems: false
