openapi: 3.0.3
info: {title: First, version: 2.0.0}
servers: [{url: 'https://example.com/loans/v2'}]
paths:
  /loans:
    get:
      responses: {'204': {description: Done}}
