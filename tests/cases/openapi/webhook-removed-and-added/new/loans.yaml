openapi: 3.1.0
info: {title: Loans, version: 1.0.0}
webhooks:
  returned:
    post:
      responses: {'204': {description: Done}}
