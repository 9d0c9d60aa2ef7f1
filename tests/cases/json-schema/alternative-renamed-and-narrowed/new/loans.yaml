openapi: 3.0.3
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
      anyOf: [{$ref: '#/components/schemas/Volume'}, {$ref: '#/components/schemas/Film'}]
    Volume:
      type: object
      required: [isbn]
      properties:
        isbn: {type: string}
        pages: {type: integer, minimum: 1}
    Film:
      type: object
      required: [minutes]
      properties:
        minutes: {type: integer}
