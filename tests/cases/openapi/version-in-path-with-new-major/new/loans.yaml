openapi: 3.0.3
info: {title: Loans, version: 2.0.0}
paths:
  /v2/loans:
    get:
      responses: {'204': {description: Done}}
