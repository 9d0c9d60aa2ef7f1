openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    get:
      responses: {'204': {description: Done}}
