"""A real browser, and a reader who uses the page in it."""

import os
import shutil

import pytest
from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select

import survinet as sn

QUIET = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"


@pytest.fixture(scope="session")
def browser():
    program, driver = shutil.which("chromium") or shutil.which("google-chrome"), shutil.which("chromedriver")
    if not (program and driver):
        pytest.skip("needs Chromium and chromedriver")
    options = webdriver.ChromeOptions()
    options.binary_location = program
    for flag in [*QUIET.split(), "disable-sync", "disable-dev-shm-usage", "window-size=1200,1400"]:
        options.add_argument(f"--{flag}")
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # Chromium will not start as root otherwise
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as chrome:
        yield chrome


class Reader:
    def __init__(self, browser, folder):
        self.browser, self.folder = browser, folder

    def open(self, answer):
        sn.save(answer, self.folder / "report.html")
        self.browser.get((self.folder / "report.html").as_uri())
        return self

    def __getitem__(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def texts(self, selector):
        return [one.text for one in self.browser.find_elements(By.CSS_SELECTOR, selector)]

    def choose(self, name, value):
        Select(self[f"#{name}"]).select_by_value(value)
        return self["aside"].text

    def act(self):
        return webdriver.ActionChains(self.browser, duration=0)

    def click_middle(self):
        self.act().click(self["#map"]).perform()
        return self["aside"].text

    def click_site(self, name):
        """The search brings it into the middle."""
        self["#search"].send_keys(name, Keys.ENTER)
        return self.click_middle()

    def picture(self):
        """What the map shows, once it has been drawn."""
        return self.browser.execute_async_script(
            "requestAnimationFrame(() => arguments[0](document.getElementById('map').toDataURL()))"
        )

    def every_failure(self):
        """What the page says of each failure in its list."""
        return self.browser.execute_script("""
            const list = document.getElementById("failure");
            return Object.fromEntries([...list.options].slice(1).map((option) => {
                list.value = option.value;
                list.dispatchEvent(new Event("change"));
                return [option.value, document.getElementById("effect").innerText];
            }));""")

    def data(self):
        return self.browser.execute_script("return JSON.parse(document.getElementById('data').textContent)")


@pytest.fixture
def reader(browser, tmp_path):
    yield Reader(browser, tmp_path)
    assert browser.get_log("browser") == []
