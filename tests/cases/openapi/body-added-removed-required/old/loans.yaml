openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    post:
      responses: {'204': {description: Done}}
    put:
      responses: {'204': {description: Done}}
  /fines:
    post:
      requestBody: {content: {application/json: {schema: {type: string}}}}
      responses: {'204': {description: Done}}
    put:
      requestBody: {required: false, content: {application/json: {schema: {type: string}}}}
      responses: {'204': {description: Done}}
