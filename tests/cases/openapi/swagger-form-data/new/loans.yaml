swagger: '2.0'
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    post:
      consumes: [application/x-www-form-urlencoded]
      parameters:
        - {name: isbn, in: formData, type: string, required: true}
        - {name: days, in: formData, type: integer, maximum: 14}
        - {name: tags, in: formData, type: array, items: {type: string}, collectionFormat: multi}
        - {name: branch, in: formData, type: string, required: true}
      responses: {'204': {description: Done}}
