openapi: 3.0.3
info: {title: Loans, version: 1.4.0}
servers: [{url: 'https://example.com/loans/v1'}]
paths:
  /loans:
    get:
      responses: {'204': {description: Done}}
