openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    get:
      parameters:
        - {name: page, in: query, schema: {type: integer}}
        - {name: branch, in: query, required: true, schema: {type: string}}
        - {name: sort, in: query, schema: {type: string}}
      responses: {'204': {description: Done}}
