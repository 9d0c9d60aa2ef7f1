openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    post:
      responses: {'204': {description: Done}}
      callbacks:
        due:
          '{$request.query.url}/reminder':
            post:
              responses: {'204': {description: Done}}
        found:
          '{$request.query.url}/found':
            post:
              responses: {'204': {description: Done}}
