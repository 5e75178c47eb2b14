export default {
  framework: '@storybook/react-vite',
  stories: ['../stories/*.stories.js'],
  addons: ['@storybook/addon-docs', 'mockloom/storybook'],
  core: { disableTelemetry: true },
  typescript: { reactDocgen: false },
}
