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
        renewable: {type: boolean, default: 'false'}
        state: {type: string, enum: [OPEN, DUE], default: open}
        floor: {type: string, enum: [1, 2]}
        shelf: {type: string, enum: [1, 2]}
        notes: {type: object, minItems: 1}
        due: {type: string, format: datetime}
        isbn: {ref: '#/components/schemas/Isbn'}
