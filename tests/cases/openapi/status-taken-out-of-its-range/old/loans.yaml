openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    get:
      responses:
        4XX: {description: Refused, content: {application/json: {schema: {type: string}}}}
