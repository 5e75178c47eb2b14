document.title = 'No mocks'
