<?xml version="1.0" encoding="UTF-8"?>
<feed xmlns="http://www.w3.org/2005/Atom" xml:lang="{{ self.0.site.language.as_str() }}">
{%- let feed = &self.0 %}
<id>urn:uuid:{{ feed.id }}</id>
<title>{{ feed.site.title }}: {{ feed.site.words.history }}</title>
<author><name>{{ feed.site.title }}</name></author>
<link rel="alternate" type="text/html" href="{{ feed.site.url }}"/>
<link rel="self" type="application/atom+xml" href="{{ feed.site.url }}/history.atom"/>
<updated>{{ feed.updated.timestamp() }}</updated>
{%- for entry in feed.entries %}
<entry>
<id>urn:uuid:{{ entry.id }}</id>
<title>{{ entry.title }}</title>
<link rel="alternate" type="text/html" href="{{ entry.url }}"/>
<published>{{ entry.published.timestamp() }}</published>
<updated>{{ entry.updated.timestamp() }}</updated>
<content type="html">{{ entry.html }}</content>
</entry>
{%- endfor %}
</feed>
