openapi: 3.0.3
info: {title: Common, version: 1.0.0}
paths: {}
components:
  schemas:
    Loan: {type: object, properties: {id: {type: string}}
