openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    get:
      responses:
        4XX: {description: Refused, content: {application/json: {schema: {type: string}}}}
        '404': {description: Unknown, content: {application/json: {schema: {type: integer}}}}
