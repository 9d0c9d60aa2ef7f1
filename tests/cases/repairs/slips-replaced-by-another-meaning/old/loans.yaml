openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    put:
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/Loan'}
      responses:
        '200':
          description: Stored
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Loan'}
components:
  schemas:
    Isbn: {type: string}
    Loan:
      type: object
      properties:
        days: {type: integer, default: null}
        floor: {type: string, enum: [TOP, 2]}
        notes: {type: object, minItems: 1}
        due: {type: string, format: datetime}
        isbn: {ref: '#/components/schemas/Loan'}
