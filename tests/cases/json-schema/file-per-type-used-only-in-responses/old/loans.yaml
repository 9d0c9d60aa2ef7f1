openapi: 3.0.3
info: {title: Loans}
paths:
  /loans:
    get:
      responses:
        '200':
          description: The loan
          content: {application/json: {schema: {$ref: Loan.yaml}}}
components:
  schemas:
    Loan: {$ref: Loan.yaml}
