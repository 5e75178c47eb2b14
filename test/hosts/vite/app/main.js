if (import.meta.env.MODE !== 'production') {
  const { network } = await import('virtual:msw')
  const { handlers } = await import('./handlers.js')
  network.configure({ handlers })
  await network.enable()
}

const user = await fetch('https://api.test/user').then((response) => response.json())
document.body.textContent = user.name
