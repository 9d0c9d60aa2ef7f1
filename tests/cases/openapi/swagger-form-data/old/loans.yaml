swagger: '2.0'
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    post:
      consumes: [application/x-www-form-urlencoded]
      parameters:
        - {name: isbn, in: formData, type: string, required: false}
        - {name: days, in: formData, type: integer, maximum: 28}
        - {name: tags, in: formData, type: array, items: {type: string}, collectionFormat: csv}
        - {name: note, in: formData, type: string}
      responses: {'204': {description: Done}}
