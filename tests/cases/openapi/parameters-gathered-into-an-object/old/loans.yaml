openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    get:
      parameters:
        - {name: from, in: query, schema: {type: integer}}
        - {name: to, in: query, schema: {type: integer}}
      responses: {'204': {description: Done}}
