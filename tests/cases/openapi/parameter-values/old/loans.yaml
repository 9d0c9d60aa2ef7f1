openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    get:
      parameters:
        - {name: page, in: query, schema: {type: integer, maximum: 99}}
        - {name: size, in: query, schema: {type: integer, default: 10}}
        - {name: sort, in: query, schema: {type: string, enum: [due, title]}}
      responses: {'204': {description: Done}}
