openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    get:
      parameters:
        - {name: page, in: query, schema: {type: integer, maximum: 9}}
        - {name: size, in: query, schema: {type: integer, default: 20}}
        - {name: sort, in: query, schema: {type: string, enum: [due, author]}}
      responses: {'204': {description: Done}}
