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
      type: object
      required: [kind]
      discriminator: {propertyName: kind, mapping: {Book: Volume}}
      properties:
        kind: {type: string}
    Volume:
      allOf:
        - {$ref: '#/components/schemas/Request'}
        - {properties: {isbn: {type: string}}}
