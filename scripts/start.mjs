import { build, install, linkPackage, run } from './install.mjs'

install('.')
install('examples/shop')
linkPackage('examples/shop')
build({ types: true })
run(process.execPath, ['examples/shop/main.mjs'])
