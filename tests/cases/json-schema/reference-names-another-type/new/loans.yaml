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
      properties:
        shelf: {$ref: '#/components/schemas/Code'}
        note: {$ref: '#/components/schemas/Text'}
    Text: {type: string}
    Code: {type: string, maxLength: 2}
