openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    post:
      requestBody:
        content:
          application/json:
            schema: {$ref: 'common.yaml#/components/schemas/Loan'}
      responses: {'204': {description: Done}}
