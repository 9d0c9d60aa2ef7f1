openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
servers: [{url: 'https://example.com/library/v1'}]
paths:
  /loans:
    get:
      responses: {'204': {description: Done}}
