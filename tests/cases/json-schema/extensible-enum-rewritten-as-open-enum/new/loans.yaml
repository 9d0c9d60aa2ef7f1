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
      anyOf: [{type: string, enum: [BOOK]}, {type: string}]
    Response:
      anyOf: [{type: string, enum: [BOOK]}, {type: string}]
