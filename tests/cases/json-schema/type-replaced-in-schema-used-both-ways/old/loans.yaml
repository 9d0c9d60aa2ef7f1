openapi: 3.0.3
info: {title: Loans}
paths:
  /loans:
    post:
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/Loan'}
      responses:
        '200':
          description: Done
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Loan'}
components:
  schemas:
    Loan:
      type: object
      properties:
        card: {type: integer}
