openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    get:
      parameters:
        - {name: page, in: query, required: false, schema: {type: integer}}
        - {name: sort, in: query, required: true, schema: {type: string}}
      responses: {'204': {description: Done}}
