openapi: 3.0.3
info: {title: Second, version: 1.0.0}
servers: [{url: 'https://example.com/fines/v1'}]
paths:
  /loans:
    get:
      responses: {'204': {description: Done}}
