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
      oneOf: [{$ref: '#/components/schemas/Book'}, {$ref: '#/components/schemas/Film'}]
    Book:
      type: object
      required: [isbn]
      properties:
        isbn: {type: string}
    Film:
      type: object
      required: [minutes]
      properties:
        minutes: {type: integer}
