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
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Response'}
components:
  schemas:
    Request:
      oneOf: [{$ref: '#/components/schemas/Book'}, {$ref: '#/components/schemas/Movie'}]
      discriminator: {propertyName: kind}
    Response:
      oneOf: [{$ref: '#/components/schemas/Book'}, {$ref: '#/components/schemas/Movie'}]
      discriminator: {propertyName: kind}
    Book:
      type: object
      required: [kind]
      properties:
        kind: {enum: [book]}
    Movie:
      type: object
      required: [kind]
      properties:
        kind: {enum: [film]}
