swagger: '2.0'
info: {title: Loans, version: 1.0.0}
basePath: /loans/v1
securityDefinitions: {login: {type: basic}}
security: [{login: []}]
paths:
  /loans:
    post:
      consumes: [multipart/form-data]
      parameters:
        - {name: ids, in: query, type: array, items: {type: integer}}
        - {name: isbn, in: formData, type: string, required: true}
        - {name: days, in: formData, type: integer}
        - {name: cover, in: formData, type: file}
      responses: {'200': {description: The loan, schema: {type: string}}}
