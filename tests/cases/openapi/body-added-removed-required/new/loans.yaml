openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    post:
      requestBody: {required: true, content: {application/json: {schema: {type: string}}}}
      responses: {'204': {description: Done}}
    put:
      requestBody: {content: {application/json: {schema: {type: string}}}}
      responses: {'204': {description: Done}}
  /fines:
    post:
      responses: {'204': {description: Done}}
    put:
      requestBody: {required: true, content: {application/json: {schema: {type: string}}}}
      responses: {'204': {description: Done}}
