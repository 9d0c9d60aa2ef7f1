openapi: 3.0.3
info: {title: Loans}
paths:
  /loans:
    post:
      responses:
        '200':
          description: Done
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Response'}
components:
  schemas:
    Response:
      type: object
      properties:
        book: {$ref: '#/components/schemas/Book'}
    Item:
      type: object
      required: [kind]
      discriminator: {propertyName: kind}
      properties:
        kind: {type: string}
    Book:
      allOf:
        - {$ref: '#/components/schemas/Item'}
        - {properties: {isbn: {type: string}}}
    Atlas:
      allOf:
        - {$ref: '#/components/schemas/Book'}
        - {properties: {scale: {type: string}}, required: [scale]}
    Film:
      allOf:
        - {$ref: '#/components/schemas/Item'}
        - {properties: {director: {type: string}}, required: [director]}
