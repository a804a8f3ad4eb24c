import { createPinia } from 'pinia'
import { createApp } from 'vue'
// These come first, so that a component's own rules win over them.
import './styles/theme.css'
import './styles/shared.css'
import AppShell from './AppShell.vue'
import { useSession } from './stores/session.ts'
import { viewComponents } from './views/registry.ts'

const app = createApp(AppShell).use(createPinia())
const session = useSession()
// Every action that fails ends here, so none needs a handler of its own.
app.config.errorHandler = session.complain
window.addEventListener('unhandledrejection', ({ reason }) => session.complain(reason))
app.mount('#app')
void session.start()
// While the user chooses a project, the largest code is fetched: that of the canvas.
setTimeout(() => viewComponents.schematic().catch(() => {}), 100)
