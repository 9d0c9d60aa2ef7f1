openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    get:
      x-sunset: 2025-01-31
      parameters: [{name: page, in: query, required: true, schema: {type: integer}}]
      responses: {'204': {description: Done}}
