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
      required: [kind]
      discriminator: {propertyName: kind}
      properties:
        kind: {type: string}
    Volume:
      allOf:
        - {$ref: '#/components/schemas/Response'}
        - {properties: {isbn: {type: string}}}
    Film:
      allOf:
        - {$ref: '#/components/schemas/Response'}
        - {properties: {director: {type: string}}}
