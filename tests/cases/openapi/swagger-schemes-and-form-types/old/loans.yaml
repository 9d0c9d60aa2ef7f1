swagger: '2.0'
info: {title: Loans, version: 1.0.0}
schemes: [https, http]
paths:
  /loans:
    post:
      consumes: [multipart/form-data]
      parameters: [{name: isbn, in: formData, type: string}]
      responses: {'204': {description: Done}}
