openapi: 3.1.0
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    post:
      requestBody:
        content:
          application/json:
            schema:
              $ref: loan.yaml
      responses: {'204': {description: Done}}
