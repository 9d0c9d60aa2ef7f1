openapi: 3.1.0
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
      anyOf: [{const: book}, {const: film}]
