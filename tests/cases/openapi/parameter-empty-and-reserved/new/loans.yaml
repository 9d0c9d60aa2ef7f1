openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    get:
      parameters:
        - {name: title, in: query, allowEmptyValue: false, schema: {type: string}}
        - {name: link, in: query, allowReserved: true, schema: {type: string}}
      responses: {'204': {description: Done}}
