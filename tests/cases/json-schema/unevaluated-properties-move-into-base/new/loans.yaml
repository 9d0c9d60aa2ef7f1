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
      allOf:
        - {$ref: '#/components/schemas/Item'}
        - {properties: {note: {type: string}}}
    Item:
      type: object
      unevaluatedProperties: false
      properties:
        isbn: {type: string}
