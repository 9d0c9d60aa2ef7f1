swagger: '2.0'
info: {title: Loans, version: 1.0.0}
schemes: [https, wss]
paths:
  /loans:
    post:
      consumes: [application/x-www-form-urlencoded]
      parameters: [{name: isbn, in: formData, type: string}]
      responses: {'204': {description: Done}}
