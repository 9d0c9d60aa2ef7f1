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
      type: object
      properties:
        tags: {type: array, items: {type: string}, minItems: 1}
        copies: {type: array, items: {type: integer}, maxItems: 2}
        readers: {type: array, items: {type: string}, uniqueItems: true}
    Response:
      type: object
      properties:
        tags: {type: array, items: {type: string}, minItems: 1}
        copies: {type: array, items: {type: integer}, maxItems: 2}
        readers: {type: array, items: {type: string}, uniqueItems: true}
